type json = Text of string | Number of float
let encode (name : string) : json list = [ Number 1.0; name ]
