"""What the methods that work backwards over nodes share: coordinates, counting and refinement."""
