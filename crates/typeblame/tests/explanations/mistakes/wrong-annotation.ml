let length (text : string) : string = String.length text
