"""What the explorer needs to follow a change of evidence without Python: tables, and the changes themselves."""
