"""What the survival and Cox pages share."""
