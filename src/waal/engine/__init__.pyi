from .messages import print_warning as print_warning
