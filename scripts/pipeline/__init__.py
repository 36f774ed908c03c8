"""Runs data sets through the stage binaries."""
