"""Speed and memory, each as a ratio beside its peer in one run: python -m benchmarks"""
