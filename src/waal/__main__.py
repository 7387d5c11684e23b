from waal.cli import main

main()
