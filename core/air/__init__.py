"""Random fields in any dimension, and the wind and cloud that are made of them."""
