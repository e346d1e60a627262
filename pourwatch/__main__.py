from pourwatch._cli import main

main()
