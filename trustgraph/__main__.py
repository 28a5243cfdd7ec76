from trustgraph.cli import main

main()
