from orgbalt_geo.cli import main

if __name__ == "__main__":
    main()
