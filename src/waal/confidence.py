"""Every interval in waal is a 95% one."""

TAILS = (0.025, 0.975)
Z_95 = 1.959964
