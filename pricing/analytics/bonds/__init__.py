"""What is reported about a convertible bond, beyond its price."""
