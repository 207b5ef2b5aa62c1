let length (text : string) : string = String.length text
let total = length "one" + length "two"
