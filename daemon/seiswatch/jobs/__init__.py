"""Work that is done in other processes: refits, rescoring and outlooks on request."""
