"""Keeps small matrix products on one thread.

A BLAS library shares each product among its threads, which then wait for one another. When another program has a core,
a product that takes a tenth of a millisecond alone takes twenty.
"""

from contextlib import AbstractContextManager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController


def one_thread() -> AbstractContextManager[Any]:
    return _controller().limit(limits=1, user_api="blas")


@cache
def _controller() -> Any:
    return ThreadpoolController()
