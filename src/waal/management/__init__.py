"""What would stop the decline: bycatch and demography put together. Pure maths: nothing here touches a file."""
