"""What seiswatch tells people: typed records, the decoding of stored rows, and the sentences made from them."""
