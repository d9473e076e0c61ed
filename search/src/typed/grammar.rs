//! The types, names and productions of generated ML.
//!
//! In a production, `«int»` is an expression of that type, `«T»` one of the type that is wanted, and `«U»`
//! one of some other. `‹int›` binds a name of that type, which the expressions marked `«+int»` can see.
//! A mark after the type says how OCaml uses the expression: `?` if it only stores or drops the value,
//! `~` if it delays it, `=` if it is the value of the whole, and none if it may look at it.

macro_rules! types {
    ($($type:ident $name:literal $names:tt $leaves:tt $shown:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Type { $($type,)* }

        impl Type {
            pub const ALL: &[Type] = &[$(Type::$type,)*];

            pub fn named(name: &str) -> Option<Type> {
                match name { $($name => Some(Type::$type),)* _ => None }
            }

            /// The only names that have this type.
            pub fn names(self) -> &'static [&'static str] {
                match self { $(Type::$type => &$names,)* }
            }

            /// Its smallest expressions.
            pub fn leaves(self) -> &'static [&'static str] {
                match self { $(Type::$type => &$leaves,)* }
            }

            /// Code that prints something of the value `@`, and ends even if that is cyclic.
            pub fn shown(self) -> &'static str {
                match self { $(Type::$type => $shown,)* }
            }
        }
    };
}

#[rustfmt::skip]
types! {
    Int "int" ["a", "b", "c"] ["0", "1", "2", "7"] "print_int @",
    Bool "bool" ["yes", "no"] ["true", "false"] "print_string (string_of_bool @)",
    Unit "unit" ["u", "v"] ["()"] "@",
    Float "float" ["x", "y"] ["0.5", "3."] "print_float @",
    Text "string" ["word", "text"] ["\"s\"", "\"\""] "print_string @",
    List "list" ["xs", "ys", "zs"] ["[]", "[3]"] "print_list 5 @",
    Function "fun" ["f", "g", "h"] ["succ", "(fun n -> n)"] "print_int (@ 2)",
    Lazy "lazy" ["later", "soon"] ["(lazy 4)"] "print_int (Lazy.force @)",
    Stream "stream" ["s", "t"] ["Nil"] "print_stream 3 @",
    Pair "pair" ["p", "q"] ["([], succ)"] "print_list 3 (fst @); print_int (snd @ 1)",
    Tree "tree" ["tree", "twig"] ["Leaf"] "print_tree 3 @",
    Node "node" ["node", "link"] ["{value = 5; next = None}"] "print_node 4 @",
    Cell "cell" ["r", "cell"] ["(ref [])"] "print_list 4 !@",
    Point "point" ["here", "there"] ["{across = 1.; up = 2.}"] "print_float @.up",
    Optional "option" ["maybe"] ["None", "(Some 6)"] "print_int (match @ with Some k -> k | None -> -1)",
}

/// Each with a word that shows that it is needed. One may need those before it.
#[rustfmt::skip]
const DECLARATIONS: [(&[&str], &str); 11] = [
    (&["Nil", "Cons"], "type stream = Nil | Cons of int * stream Lazy.t"),
    (&["Leaf", "Fork", "Bud"], "type tree = Leaf | Fork of tree * int * tree | Bud of (int -> tree)"),
    (&["value", "next =", ".next"], "type node = {value : int; mutable next : node option}"),
    (&["across", ".up", "up ="], "type point = {across : float; up : float}"),
    (&["Stop"], "exception Stop of int"),
    (&["tick"], "let tick = let count = ref 0 in fun () -> incr count; !count"),
    (&["wrap"], "let wrap k = fun n -> k n"),
    (&["print_list"], "let rec print_list n = function k :: rest when n > 0 -> print_int k; print_list (n - 1) rest | _ -> ()"),
    (&["print_stream"], "let rec print_stream n = function Cons (k, rest) when n > 0 -> print_int k; print_stream (n - 1) (Lazy.force rest) | _ -> ()"),
    (&["print_tree"], "let rec print_tree n t = if n > 0 then match t with Leaf -> () | Fork (l, k, r) -> print_tree (n - 1) l; print_int k; print_tree (n - 1) r | Bud k -> print_tree (n - 1) (k 0)"),
    (&["print_node"], "let rec print_node n {value; next} = print_int value; match next with Some other when n > 0 -> print_node (n - 1) other | _ -> ()"),
];

pub(super) fn with_declarations(mut text: String) -> String {
    for (signs, declaration) in DECLARATIONS.iter().rev() {
        if signs.iter().any(|sign| text.contains(sign)) {
            text = format!("{declaration}\n{text}");
        }
    }
    text
}

/// Whether OCaml's checker knows the size of what a production gives. For `Inner`, that is up to the
/// expression marked `=`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Size {
    Known,
    Inner,
    Unknown,
}

/// The type, unless any will do, how often to pick it, the size, and the text.
pub(super) type Production = (Option<Type>, usize, Size, &'static str);

use Size::{Inner, Known, Unknown};
use Type::*;

/// `LET` stands for a `let rec`, `SAY` for printing a letter, and `LESS` for a small argument.
#[rustfmt::skip]
pub(super) const PRODUCTIONS: &[Production] = &[
    (None, 5, Inner, "(SAY; «T=»)"),
    (None, 2, Inner, "(«unit?»; «T=»)"),
    (None, 4, Inner, "(let ‹U› = «U?» in «+T=»)"),
    (None, 1, Inner, "(let ‹U› = «U?» and ‹T› = «T?» in «+T=»)"),
    (None, 2, Inner, "(let _ = «U?» in «T=»)"),
    (None, 1, Inner, "(let (‹list›, ‹fun›) = «pair» in «+T=»)"),
    (None, 1, Inner, "(let (‹int›, ‹list›) = («int», «list») in «+T=»)"),
    (None, 1, Inner, "(let {value = ‹int›; _} = «node» and ‹list› = «list?» in «+T=»)"),
    (None, 2, Inner, "(LET in «+T=»)"),
    (None, 1, Unknown, "(let () = «unit» in «T=»)"),
    (None, 1, Unknown, "(let (‹int›, ()) = («int», «unit») in «+T=»)"),
    (None, 3, Unknown, "(if «bool» then «T=» else «T=»)"),
    (None, 1, Unknown, "(match «U?» with ‹U› -> «+T=»)"),
    (None, 1, Unknown, "(match «list» with [] -> «T=» | ‹int› :: ‹list› -> «+T=»)"),
    (None, 1, Unknown, "(match «option», «list» with (Some ‹int›, _ | _, ‹int› :: _) when «+bool» -> «+T=» | _ -> «T=»)"),
    (None, 1, Unknown, "(match «tree» with Fork (‹tree›, ‹int›, (Leaf | Bud _)) -> «+T=» | _ -> «T=»)"),
    (None, 1, Unknown, "(match «stream» with Cons (‹int›, lazy ‹stream›) -> «+T=» | Nil -> «T=»)"),
    (None, 1, Unknown, "(match «int» with 0 | 1 -> «T=» | _ -> «T=» | exception Stop _ -> «T=»)"),
    (None, 1, Unknown, "(match «int», «list» with ‹int›, _ -> «+T=» | exception Not_found -> «T=»)"),
    (None, 1, Unknown, "(try «T=» with Stop ‹int› when «+bool» -> «+T=» | Not_found | Failure _ -> «T=»)"),
    (None, 1, Unknown, "(try (if «bool» then raise (Stop «int»)); «T=» with _ -> «T=»)"),
    (None, 1, Unknown, "((fun ‹U› -> «+T») «U»)"),
    (None, 1, Unknown, "(«U» |> fun ‹U› -> «+T»)"),
    (None, 1, Unknown, "(Fun.id @@ «T»)"),
    (None, 1, Unknown, "(fst («T», «U»))"),
    (Some(Int), 8, Unknown, "(«int» + «int»)"),
    (Some(Int), 4, Unknown, "(«int» - «int»)"),
    (Some(Int), 2, Unknown, "(«int» * «int» mod 100)"),
    (Some(Int), 1, Unknown, "(«int» / «int»)"),
    (Some(Int), 1, Unknown, "(max_int - 1 + «int»)"),
    (Some(Int), 1, Unknown, "((«int» + 1) lsl 61 lsr 59)"),
    (Some(Int), 8, Unknown, "(tick ())"),
    (Some(Int), 12, Unknown, "(«fun» LESS)"),
    (Some(Int), 4, Unknown, "(Lazy.force «lazy»)"),
    (Some(Int), 3, Unknown, "(match «list» with _ :: k :: _ | [k] -> k | [] -> 0)"),
    (Some(Int), 1, Unknown, "(List.hd «list»)"),
    (Some(Int), 2, Unknown, "(«node».value)"),
    (Some(Int), 1, Unknown, "(compare «option» «option»)"),
    (Some(Int), 1, Unknown, "(truncate (floor «float»))"),
    (Some(Int), 1, Unknown, "(String.length «string» + Char.code 'a')"),
    (Some(Int), 1, Unknown, "(List.fold_left (fun k ‹int› -> k + «+int») 0 [«int»; «int»])"),
    (Some(Int), 1, Unknown, "(List.fold_right (fun ‹int› k -> «+int» - k) [«int»; «int»] 0)"),
    (Some(Int), 1, Unknown, "(List.assoc «int» [(1, «int»); (2, «int»)])"),
    (Some(Bool), 12, Unknown, "(«int» < «int»)"),
    (Some(Bool), 5, Unknown, "(«bool» && «bool»)"),
    (Some(Bool), 5, Unknown, "(«bool» || not «bool»)"),
    (Some(Bool), 4, Unknown, "(«list» = [«int»])"),
    (Some(Bool), 3, Unknown, "((«int», «string») >= («int», «string»))"),
    (Some(Bool), 2, Unknown, "(«fun» = «fun»)"),
    (Some(Bool), 3, Unknown, "(«cell» == «cell»)"),
    (Some(Bool), 2, Unknown, "(List.exists (fun ‹int› -> «+bool») [«int»; «int»])"),
    (Some(Unit), 6, Unknown, "(print_int «int»)"),
    (Some(Unit), 3, Unknown, "(ignore «U»)"),
    (Some(Unit), 4, Unknown, "(«cell» := «list»)"),
    (Some(Unit), 2, Unknown, "(Printf.printf \"%d:%3s%b\" «int» «string» «bool»)"),
    (Some(Unit), 1, Unknown, "(assert «bool»)"),
    (Some(Unit), 2, Unknown, "(List.iter (fun ‹int› -> «+unit») [«int»; «int»])"),
    (Some(Unit), 3, Known, "(«node».next <- Some «node»)"),
    (Some(Unit), 3, Known, "(for ‹int› = «int» mod 2 to «int» mod 3 do «+unit?» done)"),
    (Some(Unit), 2, Known, "(while tick () < 3 do «unit?» done)"),
    (Some(Float), 10, Unknown, "(«float» *. «float» +. 0.25)"),
    (Some(Float), 6, Unknown, "(float («int» mod 50) /. 3.)"),
    (Some(Float), 6, Unknown, "(«point».across)"),
    (Some(Text), 10, Unknown, "(«string» ^ «string»)"),
    (Some(Text), 10, Unknown, "(string_of_int «int»)"),
    (Some(List), 40, Known, "(«int?» :: «list?»)"),
    (Some(List), 5, Known, "[«int?»; «int?»]"),
    (Some(List), 2, Unknown, "([«int»] @ «list»)"),
    (Some(List), 2, Unknown, "(List.map «fun» [1; 2])"),
    (Some(List), 1, Unknown, "(List.sort compare (List.filter (fun ‹int› -> «+bool») [«int»; 1; «int»]))"),
    (Some(List), 1, Unknown, "(List.rev (List.init 2 «fun»))"),
    (Some(List), 3, Unknown, "(!«cell»)"),
    (Some(List), 2, Unknown, "(fst «pair»)"),
    (Some(Function), 35, Known, "(fun n -> if n <= 0 then 1 else «#int~»)"),
    (Some(Function), 6, Known, "(function 0 -> 0 | n when n > 0 -> «#int~» | _ -> 1)"),
    (Some(Function), 8, Unknown, "(wrap «fun»)"),
    (Some(Function), 2, Unknown, "(( + ) «int»)"),
    (Some(Function), 2, Unknown, "(snd «pair»)"),
    (Some(Lazy), 40, Known, "(lazy «int~»)"),
    (Some(Lazy), 3, Unknown, "(Lazy.from_val «int»)"),
    (Some(Stream), 40, Known, "(Cons («int?», lazy «stream~»))"),
    (Some(Stream), 3, Unknown, "(match «stream» with Cons (_, rest) -> Lazy.force rest | Nil -> Nil)"),
    (Some(Pair), 40, Known, "(«list?», «fun?»)"),
    (Some(Tree), 30, Known, "(Fork («tree?», «int?», «tree?»))"),
    (Some(Tree), 10, Known, "(Bud (fun _ -> «tree~»))"),
    (Some(Node), 30, Known, "{value = «int?»; next = Some «node?»}"),
    (Some(Node), 8, Known, "{next = Some «node?»; value = «int?»}"),
    (Some(Node), 6, Known, "{«node» with value = «int?»}"),
    (Some(Cell), 30, Known, "(ref «list?»)"),
    (Some(Cell), 4, Known, "{contents = «list?»}"),
    (Some(Cell), 4, Known, "(«list?» |> ref)"),
    (Some(Point), 20, Known, "{up = «float»; across = «float»}"),
    (Some(Point), 6, Known, "{«point» with up = «float»}"),
    (Some(Optional), 20, Known, "(Some «int?»)"),
    (Some(Optional), 3, Unknown, "(List.find_opt (fun ‹int› -> «+bool») [«int»; «int»])"),
];
