"""The closed form that a user's own method may build on. This import path is public."""

from pricing.models.black_scholes import BlackScholes

__all__ = ["vanilla"]

vanilla = BlackScholes.european
