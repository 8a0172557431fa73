"""Special functions, quadrature, interpolation and differences. Nothing here knows finance."""
