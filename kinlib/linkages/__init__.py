"""Mechanisms that write their own equations."""
