"""A draft tariff against real business: trial quotes, impact and publishing."""
