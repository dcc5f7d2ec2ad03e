"""The two papers' tables, figures and claims, regenerated from the bundled cases."""
