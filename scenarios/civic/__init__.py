"""Built-in scenario scripts. Copy one to start your own."""
