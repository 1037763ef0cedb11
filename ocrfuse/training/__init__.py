"""Training of kraken recognition networks. Only this package and two engines import PyTorch."""
