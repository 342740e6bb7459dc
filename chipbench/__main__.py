from chipbench.cli import main

main()
