"""In place of `numba.core.serialize`, which machine code asks for the types that it names."""

import pickle


def _numba_unpickle(_address: int, pickled: bytes, _hash: bytes) -> object:
    return pickle.loads(pickled)
