let greet (name : string) = "Hello, " name
