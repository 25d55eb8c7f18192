"""A node's solution."""

from master.restricted import RestrictedMaster


class Relaxation:
    def __init__(self, master: RestrictedMaster) -> None:
        self._problem = master.problem
        self._support = master.support()
