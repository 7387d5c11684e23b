"""Longline bycatch of albatrosses, from hooks and bird maps to the fate of a colony."""
