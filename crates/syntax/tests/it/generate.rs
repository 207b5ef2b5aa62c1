//! Random phrases with no spare parentheses, so that precedence decides their shape. Not all are valid.

use fastrand::Rng;

/// A nonterminal, its forms at the bottom of a phrase, and its other forms. `¦` parts the forms.
const GRAMMAR: &[(&str, &str, &str)] = &[
    (
        "I",
        "open N",
        "let v = E¦let v = E¦let rec v P = E and w = E¦;; E ;;¦let P = 1¦type t = T¦type t = C of T | D : T -> t¦\
         module X = M¦module type X = S¦include M¦exception X of T¦external f : T = \"a\"¦module X = struct I \n I end",
    ),
    (
        "E",
        "A",
        "E O E¦E O E¦E O E¦E O E¦E O E¦E O E¦E O E¦E O E¦E O E¦E O E¦A¦f A¦A A A¦f ~l: A ?k A¦- E¦-. E¦+ E¦if E then E¦\
         if E then E else E¦let P = E in E¦let f x : T = E in E¦fun x -> E¦function P -> E | P when E -> E¦\
         match E with P -> E¦try E with P -> E | P -> E¦assert A¦lazy A¦C A¦`B A¦A .f <- E¦A .( E ) <- E¦x <- E¦\
         while E do E done¦for i = E to E do E done¦let open N in E¦let module N = M in E¦let* P = E in E¦\
         let exception X in E¦object method m = E end¦fun ( P ) ?( x = E ) -> E¦( E [@a] )¦( E ; )",
    ),
    (
        "A",
        "x¦1¦\"s\"¦C¦`B¦N.x¦[]¦()¦true¦1.¦N.C¦'c'¦{|q|}",
        "x¦1¦C¦( E )¦! A¦A .f¦A .( E )¦A .[ E ]¦A # m¦[ E ]¦[| E |]¦{ f = E }¦{ A with f = E ; g }¦begin E end¦\
         ( E : T )¦N.( E )¦~- A¦A .%( E )¦new c¦( E :> T )¦N.[ E ]¦A .N.f¦{< x = E >}¦(module M : Q )¦( + )",
    ),
    ("O", OPERATORS, OPERATORS),
    (
        "P",
        "x¦_¦1¦-1¦C¦`B¦'a'..'z'¦[]¦N.C¦#t",
        "P | P¦P , P¦P :: P¦P as y¦C P¦`B P¦( P )¦lazy x¦( exception P )¦[ P ; P ]¦{ f = P ; _ }¦( P : T )¦N.( P )¦x",
    ),
    (
        "T",
        "t¦'a¦_¦N.t",
        "T -> T¦T * T¦T list¦( T )¦T as 'a¦l: T -> T¦?l: T -> T¦( T , T ) t¦< m : T ; .. >¦[ `B of T | `D ]¦\
         [< `B of T & T > `B ]¦T #c¦t¦(module Q with type t = T )",
    ),
    ("M", "N", "N¦M ( M )¦functor ( X : S ) -> M¦( M : S )¦struct I end¦(val E )¦M ()"),
    (
        "S",
        "Q",
        "Q¦S -> S¦S with type t = T¦S with module N = N and type t := T¦functor ( X : S ) -> S¦module type of M¦\
         sig val x : T end¦( S )¦sig module N : S type t = T end",
    ),
];

const OPERATORS: &str = "+¦-¦*¦/¦**¦@¦^¦::¦=¦<¦>¦<>¦!=¦==¦&&¦&¦||¦or¦:=¦,¦;¦mod¦lsl¦land¦|>¦@@¦$¦%¦+.¦-.¦##¦>>=¦lor¦asr¦\
                         *.¦|||¦&&&¦**.¦+=";

fn expand(rng: &mut Rng, symbol: &str, depth: u32) -> String {
    let Some(&(_, leaves, branches)) = GRAMMAR.iter().find(|rule| rule.0 == symbol) else { return symbol.into() };
    let forms: Vec<&str> = if depth == 0 { leaves } else { branches }.split('¦').collect();
    let words = forms[rng.usize(..forms.len())].split(' ');
    words.map(|word| expand(rng, word, depth.saturating_sub(1))).collect::<Vec<_>>().join(" ")
}

pub fn items(rng: &mut Rng, count: usize) -> String {
    (0..count).map(|_| expand(rng, "I", 3) + "\n").collect()
}
