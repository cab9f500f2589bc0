"""What `validate`, `verify` and `compare` compute, and the page that shows it."""
