"""Readers for tables and maps as people download and save them."""
