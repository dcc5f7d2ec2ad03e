"""The case and its model. Loading the components declares their objectives and fields."""

from supplychain_cli.model import components as components
