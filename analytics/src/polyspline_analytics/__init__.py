"""Loads polyspline results into pandas, and evaluates and integrates stored networks with NumPy."""

from polyspline_analytics.network import Network, SuspectWarning
from polyspline_analytics.results import load_failures, load_network, load_summary, load_trials

__all__ = ["Network", "SuspectWarning", "load_failures", "load_network", "load_summary", "load_trials"]
