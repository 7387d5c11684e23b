"""Life cycles and population models. Pure maths: nothing here touches a file."""
