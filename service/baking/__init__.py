"""Doing a job: claiming a folder, baking frames here or on a cluster, and reporting progress."""
