//! The names of OCaml's library that a program may use, and those that it may not.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

/// It takes as many arguments as it is given.
const ANY: usize = usize::MAX;

/// By the number of arguments that each takes.
const NAMES: [(usize, &str); 7] = [
    (0, "max_int min_int infinity neg_infinity nan"),
    (
        1,
        "! ~- ~-. not abs succ pred lnot ref incr decr fst snd ignore raise failwith invalid_arg \
         float float_of_int int_of_float truncate sqrt exp log sin cos atan floor ceil abs_float \
         string_of_int string_of_float string_of_bool int_of_string int_of_char char_of_int \
         print_int print_float print_char print_string print_endline print_newline \
         Char.code Char.chr String.length Fun.id Lazy.force Lazy.from_val Lazy.from_fun \
         List.hd List.tl List.length List.rev List.concat List.flatten List.split \
         Array.length Array.of_list Array.to_list Array.copy",
    ),
    (
        2,
        "+ - * / mod land lor lxor lsl lsr asr +. -. *. /. ** = <> < > <= >= == != && || ^ @ :: := \
         |> @@ compare min max String.get String.make String.concat \
         List.cons List.nth List.append List.rev_append List.mem List.assoc List.assoc_opt \
         List.mem_assoc List.combine List.init List.iter List.iteri List.map List.mapi List.rev_map \
         List.filter List.filter_map List.concat_map List.partition List.exists List.for_all \
         List.find List.find_opt List.sort List.stable_sort \
         Array.get Array.make Array.init Array.append Array.mem Array.iter Array.iteri Array.map \
         Array.mapi Array.exists Array.for_all",
    ),
    (
        3,
        "String.sub List.fold_left List.fold_right \
         Array.set Array.sub Array.make_matrix Array.fold_left Array.fold_right",
    ),
    (4, "Array.fill"),
    (5, "Array.blit"),
    (ANY, "Printf.printf Printf.sprintf"),
];

/// The rest of `Stdlib`. A program that uses one is told so, and not that the name is unbound.
const MISSING: &str = "raise_notrace exit at_exit stdin stdout stderr flush flush_all \
    read_line read_int read_int_opt read_float read_float_opt print_bytes \
    prerr_char prerr_string prerr_bytes prerr_int prerr_float prerr_endline prerr_newline \
    open_in open_in_bin open_in_gen open_out open_out_bin open_out_gen close_in close_in_noerr \
    close_out close_out_noerr input input_line input_char input_byte input_value input_binary_int \
    really_input really_input_string output output_char output_string output_bytes output_substring \
    output_byte output_value output_binary_int seek_in seek_out pos_in pos_out in_channel_length \
    out_channel_length set_binary_mode_in set_binary_mode_out \
    tan asin acos atan2 sinh cosh tanh asinh acosh atanh hypot expm1 log10 log1p copysign mod_float \
    frexp ldexp modf classify_float max_float min_float epsilon_float \
    bool_of_string bool_of_string_opt int_of_string_opt float_of_string float_of_string_opt \
    string_of_format format_of_string ^^ & \
    __LOC__ __FILE__ __LINE__ __MODULE__ __POS__ __FUNCTION__ __LOC_OF__ __LINE_OF__ __POS_OF__";

static ARITIES: LazyLock<FxHashMap<&str, usize>> = LazyLock::new(|| library_functions().collect());

/// Each name with its number of arguments, which is `usize::MAX` if a format decides.
pub fn library_functions() -> impl Iterator<Item = (&'static str, usize)> {
    NAMES.iter().flat_map(|&(arity, names)| names.split(' ').map(move |name| (name, arity)))
}

pub(super) fn arity(name: &str) -> Option<usize> {
    ARITIES.get(name).copied()
}

pub(super) fn is_missing(name: &str) -> bool {
    MISSING.split(' ').any(|missing| missing == name)
}
