"""An LP's thread waits for one that has the right of way, but never for longer than it was willing to."""

import threading

from master.sharing import give_way, right_of_way


def test_the_way_is_given_until_the_claim_ends():
    waiting = threading.Thread(target=give_way, args=[60])
    with right_of_way():
        waiting.start()
        waiting.join(0.1)
        assert waiting.is_alive()
    waiting.join(30)
    assert not waiting.is_alive()


def test_a_claim_that_lasts_does_not_halt_the_lp():
    waiting = threading.Thread(target=give_way, args=[0.01])
    with right_of_way():
        waiting.start()
        waiting.join(30)
        assert not waiting.is_alive()
