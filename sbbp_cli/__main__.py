from sbbp_cli.cli.main import main

main()
