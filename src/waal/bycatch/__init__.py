"""From hooks, birds and catch rates to deaths. Pure maths: nothing here touches a file."""
