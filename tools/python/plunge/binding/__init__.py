"""The C library as ctypes sees it. It uses nothing else of this package."""
