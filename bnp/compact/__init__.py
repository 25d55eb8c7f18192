"""The compact models that branch-and-price is compared with, and the engines that solve them."""
