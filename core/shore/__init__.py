"""A coast: its bottom, how waves cross that, and the surf and swash that they end in."""
