//! The functions of a float whose last digit depends on the platform.
//!
//! Rust's own for WebAssembly are off in that digit for up to one operand in ten, even for `(exp 1)`.
//! `pxfm` rounds correctly, and so nearly always gives what a native library gives.

macro_rules! functions {
    ($($name:ident($($operand:ident),*) or $rounded:ident;)*) => {$(
        pub fn $name($($operand: f64),*) -> f64 {
            #[cfg(target_family = "wasm")]
            return pxfm::$rounded($($operand),*);
            #[cfg(not(target_family = "wasm"))]
            return f64::$name($($operand),*);
        }
    )*};
}

functions! {
    exp(x) or f_exp;
    ln(x) or f_log;
    powf(x, y) or f_pow;
    sin(x) or f_sin;
    cos(x) or f_cos;
    tan(x) or f_tan;
    asin(x) or f_asin;
    acos(x) or f_acos;
    atan(x) or f_atan;
    atan2(y, x) or f_atan2;
}
