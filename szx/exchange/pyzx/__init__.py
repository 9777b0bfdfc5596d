"""The graphs and files of PyZX and ZXLive."""
