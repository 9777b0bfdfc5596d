"""Qiskit's circuits."""
