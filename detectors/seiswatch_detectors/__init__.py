"""The science of seiswatch, as a library: no network, database or clock.

Public are the names in the ``__all__`` of each module without a leading underscore. A name that is re-exported as
``x as x``, or a module with no ``__all__``, serves the daemon and the other packages, and may change.
"""

from seiswatch_detectors._caches import provide_caches as _provide_caches

_provide_caches()
