type token = Number of int | Word of string
let of_text (text : string) = Number text
