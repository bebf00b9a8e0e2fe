"""The waveform models and the dressing. They use the binding and the tables."""
