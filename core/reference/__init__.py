"""Tools for checking the method: 1-D profiles, periodograms and autocovariance."""
