"""What every rate model shares: the interface, its kernels and background, the likelihood, and maps."""
