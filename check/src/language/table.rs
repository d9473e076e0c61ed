//! The table of parts: each form, built-in or way of using one, with the programs that test it.
//!
//! A part's *gates* are alternatives, and the least that could be asked of it. It is lacking if all of
//! them give an error, so a gate must get a value even from a faulty version. Once a gate has answered, any other wrong answer is a mismatch.
//!
//! No program here carries its answer, and none depends on the order of operands. `FAIL` stands for an
//! expression that is an error once it runs.

macro_rules! parts {
    ($($stage:literal $part:ident $name:literal $(in $feature:literal)? [$($gate:literal),+] [$($probe:literal),* $(,)?])*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Part { $($part,)* }

        impl Part {
            pub const ALL: &[Part] = &[$(Part::$part,)*];

            pub fn name(self) -> &'static str {
                match self { $(Part::$part => $name,)* }
            }

            /// The feature that it belongs to, which names its test.
            pub fn feature(self) -> &'static str {
                match self { $(Part::$part => [$($feature,)? $name][0],)* }
            }

            /// Its gates use only parts of earlier stages.
            pub fn stage(self) -> usize {
                match self { $(Part::$part => $stage,)* }
            }

            pub fn gates(self) -> &'static [&'static str] {
                match self { $(Part::$part => &[$($gate),+],)* }
            }

            pub fn probes(self) -> &'static [&'static str] {
                match self { $(Part::$part => &[$($probe),*],)* }
            }
        }
    };
}

pub const STAGES: usize = 6;

parts! {
    0 Lambda "lambda" ["((lambda (x) x) 5)"] [
        "((lambda (x) ((lambda (y) x) 0)) 7)", "((lambda (x) ((lambda (x) x) 7)) 0)",
        "((lambda (f) (f 7)) (lambda (x) x))", "((lambda (f) (f 1)) 2)",
        "((lambda (x) ((lambda (x) x) 0)) 7)", "((lambda (x) x) 1000)", "(((lambda (x) (lambda (y) x)) 7) 0)",
    ]
    0 If "if" [
        "(if #f 0 (if #t 7 0))", "(if (= 0 1) 0 (if (= 1 1) 7 0))", "(if (< 1 0) 0 (if (< 0 1) 7 0))", "(if 1 7 0)",
        "(if (zero? 1) 0 (if (zero? 0) 7 0))", "(if (> 0 1) 0 (if (> 1 0) 7 0))", "(if (equal? 0 1) 0 (if (equal? 1 1) 7 0))"
    ] [
        "(if #t 7 FAIL)", "(if #f FAIL 7)", "(if FAIL 7 7)", "((lambda (x) (if #f 0 x)) 7)",
    ]
    0 IfZero "if0" in "if" ["(if0 0 7 8)"] ["(if0 1 8 7)", "(if0 0 7 FAIL)", "(if0 2 FAIL 7)", "(if0 FAIL 7 7)", "(if0 (- 0 1) 8 7)"]
    0 IllTyped "ill-typed-programs" in "lambda" ["((lambda (f) 7) (lambda (x) (x x)))"] []
    1 Booleans "#t #f" ["(if #f 0 (if #t 7 0))"] ["((lambda (x) (if x 0 7)) #f)"]
    1 AnyTest "non-boolean-tests" ["(if 1 7 0)"] ["(if 0 7 0)", "(if (lambda (x) x) 7 0)", "(if '() 7 0)", "(if (list) 7 0)"]
    1 Thunks "no-parameters" ["((lambda () 7))"] ["((lambda (f) 7) (lambda () FAIL))", "((lambda (x) ((lambda () x))) 7)"]
    1 Parameters "several-parameters" ["((lambda (x y) 7) 0 1)"] [
        "((lambda (x y) y) 0 7)", "((lambda (x y) x) 7 0)", "((lambda (x y z) y) 0 7 1)",
        "((lambda (x) ((lambda (x y) y) 0 x)) 7)", "((lambda (w x y z) z) 0 1 2 7)",
    ]
    1 Sequence "several-body-forms" ["((lambda (x) 0 x) 7)"] [
        "((lambda (x) 0 1 x) 7)", "((lambda (x) FAIL x) 7)", "((lambda (x) 0 FAIL x) 7)", "((lambda (x) (set! x 7) x) 0)",
        "((lambda (x) (display 1) (display 2) x) 7)", "((lambda (x) 0 1 2 x) 7)",
    ]
    1 Begin "begin" ["(begin 0 7)"] [
        "(begin FAIL 7)", "((lambda (x) (begin (set! x 7) x)) 0)", "(begin (display 1) (begin (display 2) 7))",
    ]
    1 Define "define" ["(define x 7) x"] [
        "(define x 7) (define y 0) x", "(define x 7) (define y x) y", "(define x ((lambda (y) y) 7)) x",
        "(define f (lambda (x) x)) (f 7)", "(define x 7) (define y ((lambda (x) x) 0)) x",
        "(define x FAIL) 7", "(define x (display 1)) (define y (display 2)) 7",
    ]
    1 Add "+" in "+ -" ["(+ 3 4)"] ["(+ 0 5)", "(+ 40 200)", "(+ 9 (- 1 3))"]
    1 Subtract "-" in "+ -" ["(- 9 2)"] ["(- 2 9)", "(- 5 0)", "(- 5 (- 0 2))"]
    1 Multiply "*" ["(* 3 4)"] ["(* 5 0)", "(* 1 7)", "(* (- 0 2) 3)"]
    1 Less "<" ["(if (< 0 1) 7 0)"] ["(if (< 1 0) 0 7)", "(if (< 1 1) 0 7)", "(if (< 9 10) 7 0)", "(if (< (- 0 2) 1) 7 0)"]
    1 Equals "=" ["(if (= 1 1) 7 0)"] ["(if (= 1 2) 0 7)", "(if (= 2 1) 0 7)", "(if (= 1000 (+ 999 1)) 7 0)"]
    1 IsZero "zero?" ["(if (zero? 0) 7 0)"] ["(if (zero? 1) 0 7)", "(if (zero? (- 0 1)) 0 7)", "(if (zero? (- 2 2)) 7 0)"]
    1 Greater ">" in "> <= >=" ["(if (> 1 0) 7 0)"] ["(if (> 0 1) 0 7)", "(if (> 1 1) 0 7)", "(if (> 10 9) 7 0)"]
    1 AtMost "<=" in "> <= >=" ["(if (<= 0 1) 7 0)"] ["(if (<= 1 0) 0 7)", "(if (<= 1 1) 7 0)", "(if (<= 9 10) 7 0)"]
    1 AtLeast ">=" in "> <= >=" ["(if (>= 1 0) 7 0)"] ["(if (>= 0 1) 0 7)", "(if (>= 1 1) 7 0)", "(if (>= 10 9) 7 0)"]
    1 Quotient "quotient" in "division" ["(quotient 14 2)"] ["(quotient 15 2)", "(quotient (- 0 15) 2)", "(quotient 0 3)", "(quotient 1 0)"]
    1 Remainder "remainder" in "division" ["(remainder 15 8)"] ["(remainder 16 8)", "(remainder (- 0 15) 8)", "(remainder 15 (- 0 8))"]
    1 Modulo "modulo" in "division" ["(modulo 15 8)"] ["(modulo 16 8)", "(modulo (- 0 1) 8)", "(modulo 1 (- 0 8))"]
    1 Min "min" in "min max" ["(min 7 9)"] ["(min 10 7)"]
    1 Max "max" in "min max" ["(max 7 2)"] ["(max 9 10)", "(max (- 0 2) (- 0 1))"]
    1 Increment "add1" in "add1 sub1" ["(add1 6)"] []
    1 Decrement "sub1" in "add1 sub1" ["(sub1 8)"] ["(sub1 0)"]
    1 IsEven "even?" in "number-predicates" ["(if (even? 2) 7 0)"] ["(if (even? 3) 0 7)", "(if (even? 0) 7 0)", "(if (even? (- 0 3)) 0 7)"]
    1 IsOdd "odd?" in "number-predicates" ["(if (odd? 3) 7 0)"] ["(if (odd? 2) 0 7)", "(if (odd? (- 0 3)) 7 0)"]
    1 IsPositive "positive?" in "number-predicates" ["(if (positive? 1) 7 0)"] ["(if (positive? 0) 0 7)", "(if (positive? (- 0 1)) 0 7)"]
    1 IsNegative "negative?" in "number-predicates" ["(if (negative? 1) 0 7)"] ["(if (negative? 0) 0 7)", "(if (negative? (- 0 1)) 7 0)"]
    1 IsEqual "equal?" in "equal? eqv?" ["(if (equal? 1 1) 7 0)"] [
        "(if (equal? 1 2) 0 7)", "(if (equal? (list 1 (list 2)) (list 1 (list 2))) 7 0)", "(if (equal? (list 1 2) (list 1 3)) 0 7)",
        "(if (equal? (list 1 2) (list 1)) 0 7)", "(if (equal? (list 1) (list 1 2)) 0 7)", "(if (equal? (vector 1) (vector 1)) 7 0)",
        "(if (equal? 'a 'a) 7 0)", "(if (equal? 0 #f) 0 7)", "(if (equal? (string-append \"a\" \"b\") \"ab\") 7 0)", "(if (equal? \"a\" 'a) 0 7)",
    ]
    1 IsEqv "eqv?" in "equal? eqv?" ["(if (eqv? 1 1) 7 0)"] [
        "(if (eqv? 1 2) 0 7)", "(if (eqv? 1000 (+ 999 1)) 7 0)", "(if (eqv? (list 1) (list 1)) 0 7)", "(if (eqv? '() '()) 7 0)",
    ]
    1 Boxes "box unbox" in "boxes" ["(unbox (box 7))"] ["(unbox (unbox (box (box 7))))", "(let ((x (box 7))) (let ((y (box 0))) (unbox x)))"]
    1 Promises "delay force" ["(force (delay 7))"] [
        "((lambda (x) 7) (delay FAIL))", "((lambda (x) (force ((lambda (x) (delay x)) 7))) 0)", "(car (force (delay (list 7))))",
        "((lambda (x) (+ (force x) (force x))) (delay (begin (display 1) 2)))",
        "((lambda (n) ((lambda (x) (+ (force x) (force x))) (delay (begin (set! n (+ n 1)) n)))) 0)",
    ]
    1 Abs "abs" ["(abs 7)"] ["(abs 0)", "(abs (- 2 9))"]
    1 Let "let" ["(let ((x 0)) 7)"] [
        "(let ((x 7)) x)", "(let ((x 0)) (let ((x 7)) x))", "(let ((x 7)) (let ((x x)) x))",
        "(let ((x 7)) (begin (let ((x 0)) x) x))", "(let ((x FAIL)) 7)",
        "(let ((f (lambda (x) 7))) (let ((f (lambda (x) (f x)))) (f 0)))", "(begin (let ((x 0)) x) x)",
        "((lambda (x) (let ((y x)) (begin (set! y 0) x))) 7)", "(let ((x 7)) (let ((f (lambda (y) x))) (let ((x 0)) (f 0))))",
    ]
    1 Letrec "letrec" ["(letrec ((f (lambda (x) 0))) 7)"] [
        "(letrec ((f (lambda (x) 7))) (f 0))",
        "(letrec ((f (lambda (x) (if x (f #f) 7)))) (f #t))", "(begin (letrec ((f (lambda (x) 7))) 0) (f 0))",
        "((lambda (f) (letrec ((f (lambda (x) (if x (f #f) 7)))) (f #t))) (lambda (x) 0))",
        "((lambda (y) (letrec ((f (lambda (x) (if x (f #f) y)))) (f #t))) 7)", "((letrec ((f (lambda (x) (if x (f #f) 7)))) f) #t)",
        "(letrec ((f (lambda (n) (if (= n 0) 0 (+ (f (- n 1)) n))))) (f 3))", "(letrec ((f (lambda (f) f))) (f 7))",
    ]
    1 LetrecStar "letrec*" ["(letrec* ((f (lambda (x) 0))) 7)"] [
        "(letrec* ((f (lambda (x) 7))) (f 0))",
        "(letrec* ((f (lambda (x) (g x))) (g (lambda (x) x))) (f 7))", "(letrec* ((x 7) (y x)) y)",
        "(letrec* ((x 3) (y (+ x 4))) y)", "(letrec* ((x (display 1)) (y (display 2))) 7)",
        "((lambda (z) (letrec* ((x (set! z 1)) (y (set! z 7))) z)) 0)",
    ]
    1 Rec "rec" ["((rec f (lambda (x) 7)) 0)"] [
        "((rec f (lambda (x) (if x (f #f) 7))) #t)", "((lambda (f) (begin (rec f (lambda (x) 0)) f)) 7)",
    ]
    1 LetStar "let*" ["(let* ((x 0)) 7)"] [
        "(let* ((x 7)) x)",
        "((lambda (x) (let* ((x 7) (y x)) y)) 0)", "(let* ((x 0) (x 7)) x)", "(let* ((x 7) (y x) (z y)) z)",
        "((lambda (y) (let* ((x y) (y 0)) x)) 7)", "((lambda (x) (begin (let* ((x 0)) x) x)) 7)",
        "(let* ((x 7) (f (lambda (y) x)) (x 0)) (f 0))",
    ]
    1 NamedLet "named-let" ["(let f ((x 7)) x)"] [
        "(let f ((x #t)) (if x (f #f) 7))", "(let f ((x #t) (y 0)) (if x (f #f 7) y))",
        "((lambda (x) (let f ((x 0) (y x)) y)) 7)", "((lambda (f) (let f ((x f)) x)) 7)",
        "((lambda (f) (begin (let f ((x 0)) x) f)) 7)",
    ]
    1 Vectors "vector vector-ref" ["(vector-ref (vector 7 7 7) 1)"] ["(vector-ref (vector 7) 0)", "(vector-ref (vector 0 7 1 2) 1)", "(vector-ref (vector 7 0) 0)"]
    1 Negatives "negative-literals" ["-7"] ["(+ -1 8)"]
    2 LongBegin "long-begin" in "begin" ["(begin 0 1 7)"] [
        "(begin 0 FAIL 7)", "(begin (display 1) (display 2) 7)", "(begin 0 1 FAIL 7)", "(begin 0 1 2 7)",
    ]
    2 ShortBegin "one-form-begin" in "begin" ["(begin 7)"] ["(begin FAIL)"]
    2 LetBindings "several-let-bindings" in "let" ["(let ((x 0) (y 1)) 7)"] [
        "(let ((x 0) (y 7)) y)",
        "(let ((x 7) (y 0)) x)", "(let ((x 7)) (let ((x 0) (y x)) y))", "(let ((y 7)) (let ((x y) (y 0)) x))",
    ]
    2 LetrecBindings "several-letrec-bindings" in "letrec" ["(letrec ((f (lambda (x) 0)) (g (lambda (x) 1))) ((lambda (h) 7) g))"] [
        "(letrec ((f (lambda (x) 7)) (g (lambda (x) 0))) (f 0))",
        "(letrec ((f (lambda (x) 0)) (g (lambda (x) (f 0)))) (begin (set! f (lambda (x) 7)) (g 0)))",
        "(letrec ((f (lambda (x) (if x (g #f) 0))) (g (lambda (x) (if x (f #t) 7)))) (g #t))",
    ]
    2 LetSequence "several-let-body-forms" in "several-body-forms" ["(let ((x 7)) 0 x)"] [
        "(let ((x 7)) FAIL x)", "(let ((x 0)) (set! x 7) x)",
    ]
    2 LetStarSequence "several-let*-body-forms" in "several-body-forms" ["(let* ((x 7)) 0 x)"] ["(let* ((x 7)) FAIL x)"]
    2 LetrecSequence "several-letrec-body-forms" in "several-body-forms" [
        "(letrec ((f (lambda (x) x))) 0 (f 7))", "(letrec* ((f (lambda (x) x))) 0 (f 7))"
    ] ["(letrec ((f (lambda (x) x))) FAIL (f 7))", "(letrec* ((f (lambda (x) x))) FAIL (f 7))"]
    2 Shorthand "define-shorthand" ["(define (f x) x) (f 7)"] [
        "(define (f x y) y) (f 0 7)", "(define (f) 7) (f)", "(define (f x) 0 x) (f 7)", "(define (f x) (if x (f #f) 7)) (f #t)",
    ]
    2 Redefinition "redefinition" ["(define x 0) (define x 7) x"] ["(define x 7) (define y x) (define x 0) y"]
    2 Rebinding "redefining-built-ins" ["(define abs (lambda (x) 7)) (abs 0)"] ["((lambda (abs) (abs 0)) (lambda (x) 7))"]
    2 InnerDefine "inner-define" ["((lambda (x) (define y 0) 7) 1)"] [
        "((lambda (x) (define y 7) y) 0)",
        "((lambda (x) (define y x) (define z y) z) 7)", "((lambda (y) ((lambda (x) (define y 7) y) 0)) 0)",
        "(define y 7) (begin ((lambda (x) (define y 0) y) 0) y)", "((lambda (y) (begin ((lambda (x) (define y 0) y) 0) y)) 7)",
    ]
    2 BeginDefine "define-in-begin" in "inner-define" ["((lambda (x) (begin (define y 0) 7)) 1)"] [
        "((lambda (x) (begin (define y 7) y)) 0)", "((lambda (y) (begin ((lambda (x) (begin (define y 0) y)) 0) y)) 7)",
    ]
    2 Set "set!" ["((lambda (x) (begin (set! x 7) x)) 0)"] [
        "(define x 0) (begin (set! x 7) x)", "((lambda (x) (begin ((lambda (y) (begin (set! x 7) y)) 0) x)) 0)",
        "((lambda (x) (begin ((lambda (x) (begin (set! x 0) x)) 1) x)) 7)", "(define x 7) (begin ((lambda (x) (begin (set! x 0) x)) 1) x)",
        "((lambda (x) (begin (set! x (+ x 4)) x)) 3)", "((lambda (x) (begin (set! x FAIL) 7)) 0)",
        "((lambda (x) ((lambda (f) (begin ((lambda (x) (f 7)) 1) x)) (lambda (y) (set! x y)))) 0)",
    ]
    2 Display "display" ["(begin (display 1) 7)"] ["(begin (display (- 2 45)) (begin (display 0) 7))"]
    2 Not "not" ["(if (not #f) 7 0)"] ["(if (not #t) 0 7)"]
    2 And "and" ["(if (and #t #t) 7 0)"] ["(if (and #t #f) 0 7)", "(if (and #f #t) 0 7)", "(if (and #f #f) 0 7)", "(if (and #f (= FAIL 0)) 0 7)", "(if (and #f FAIL) 0 7)"]
    2 Or "or" ["(if (or #f #t) 7 0)"] [
        "(if (or #t #f) 7 0)", "(if (or #t #t) 7 0)", "(if (or #f #f) 0 7)", "(if (or #t (= FAIL 0)) 7 0)",
        "(if (or #t FAIL) 7 0)", "(if (or (begin (display 1) #t) #f) 7 0)",
        "((lambda (t tmp temp) (if (or #f t) (if (or #f tmp) (if (or #f temp) 7 0) 0) 0)) #t #t #t)",
        "((lambda (x v val) (if (or #f x) (if (or #f v) (if (or #f val) 7 0) 0) 0)) #t #t #t)",
    ]
    2 Cond "cond" ["(cond (#t 7) (else 0))"] [
        "(cond (#f 0) (else 7))", "(cond (#f 0) (#t 7) (#t 1) (else 2))", "(cond (#f FAIL) (#t 7) (FAIL 0) (else FAIL))", "(cond (0 7) (else 0))",
    ]
    2 When "when" ["(when #t 7)"] ["(when #t 0 7)", "(begin (when #f FAIL) 7)", "(when #t FAIL 7)", "(when 0 7)"]
    2 Unless "unless" ["(unless #f 7)"] ["(unless #f 0 7)", "(begin (unless #t FAIL) 7)", "(unless #f FAIL 7)", "(begin (unless 0 FAIL) 7)"]
    2 Case "case" ["(case 2 ((1) 0) ((2) 7) (else 0))"] [
        "(case 3 ((1) 0) ((2) 1) (else 7))", "(case 3 ((1 2) 0) ((4 3) 7) (else 0))", "(case (+ 1 1) ((1) FAIL) ((2) 7) (else FAIL))",
        "(case 1 ((1) 0 7) (else 1))", "(case 2 ((1) 0) (else FAIL 7))", "(case 'b ((a) 0) ((b) 7) (else 1))",
        "((lambda (a) (case 1 ((a) 0) (else 7))) 1)", "(case (list 1) ((1) 0) (else 7))", "(begin (case 2 ((1) FAIL)) 7)",
        "((lambda (key t tmp temp) (case 1 ((1) (+ (+ key t) (+ tmp temp))) (else 0))) 2 4 8 16)",
    ]
    2 Do "do" ["(do ((i 0 7)) (#t 7))"] [
        "(do ((i 0 (+ i 1))) ((= i 2) i))", "(do ((i 0 (+ i 1)) (j 0 i)) ((= i 3) j))", "(do ((j 0 i) (i 0 (+ i 1))) ((= i 3) j))",
        "((lambda (i) (do ((i 0 1) (j i 1)) (#t j))) 7)", "(do ((i 0 (+ i 1))) ((= i 3) 7) (display i))", "(do ((i 0 FAIL)) (#t 7) FAIL)",
        "(do ((i 0 1)) (#t 0 7))", "((lambda (i) (begin (do ((i 0 1)) (#t 0)) i)) 7)",
        "((do ((i 0 (+ i 1)) (f (lambda (x) 9) (lambda (x) i))) ((= i 2) f)) 0)",
        "((lambda (loop) (do ((i 0 1)) (#t loop))) 7)",
    ]
    2 Quote "quote" ["(begin '(1) 7)"] ["(car '(7 0))", "(car (cdr '(0 7)))", "(car (car '((7) 0)))", "(if (null? '()) 7 0)", "(length '(1 2 3))"]
    2 Eq "eq?" ["(if (eq? #t #t) 7 0)", "(if (eq? 1 2) 0 7)"] [
        "(if (eq? #t #f) 0 7)", "(if (eq? 1 2) 0 7)", "(if (eq? 1 1) 7 0)", "(if (eq? 0 #f) 0 7)", "(if (eq? (cons 1 2) (cons 1 2)) 0 7)",
        "((lambda (x) (if (eq? x x) 7 0)) (cons 1 2))", "(if (eq? (vector 1) (vector 1)) 0 7)",
        "((lambda (f) (if (eq? (f 1) (f 2)) 0 7)) (lambda (x) (lambda (y) x)))",
        "(if (eq? '() '()) 7 0)", "(if (eq? (list) (cdr (list 1))) 7 0)", "(if (eq? '() #f) 0 7)", "(if (eq? (list 1) (list 1)) 0 7)",
    ]
    2 List "list" in "list length null?" ["(begin (list 1) 7)"] [
        "(car (list 7 0))", "(car (cdr (list 0 7 1 2)))", "(if (null? (cdr (list 1))) 7 0)", "(if (null? (list)) 7 0)",
    ]
    2 VectorSet "vector-set!" ["(begin (vector-set! (vector 0) 0 1) 7)"] [
        "((lambda (x) (begin (vector-set! x 1 7) (vector-ref x 1))) (vector 0 2))",
        "((lambda (x) (begin (vector-set! x 1 0) (vector-ref x 0))) (vector 7 2))",
        "(define x (vector 0)) (begin (vector-set! x 0 7) (vector-ref x 0))",
        "(define x (vector 0)) (begin ((lambda (y) (vector-set! y 0 7)) x) (vector-ref x 0))",
    ]
    2 LongSum "long-sum" in "variadic-arithmetic" ["(+ 1 2 4)"] ["(+ 1 2 4 8)"]
    2 ShortSum "short-sum" in "variadic-arithmetic" ["(+ (+ 7) (+))"] []
    2 LongProduct "long-product" in "variadic-arithmetic" ["(* 2 3 4)"] []
    2 ShortProduct "short-product" in "variadic-arithmetic" ["(* (* 7) (*))"] []
    2 LongDifference "long-difference" in "variadic-arithmetic" ["(- 10 1 2)"] ["(- 20 1 2 4)"]
    2 Negation "negation" in "variadic-arithmetic" ["(- 7)"] ["(- (- 2 9))"]
    2 LongLess "long-less" in "variadic-arithmetic" ["(if (< 1 2 3) 7 0)"] ["(if (< 1 2 0) 0 7)", "(if (< 1 3 2) 0 7)", "(if (< 2 1 3) 0 7)"]
    2 LongEquals "long-equals" in "variadic-arithmetic" ["(if (= 2 2 2) 7 0)"] ["(if (= 1 1 2) 0 7)", "(if (= 1 2 2) 0 7)"]
    2 BuiltinValues "built-ins-as-values" ["((lambda (f) (f 3 4)) +)", "((lambda (f) (f 9 2)) -)"] ["((if #f + -) 9 2)"]
    2 DeadNames "unbound-names-in-dead-code" ["(if #t 7 z)"] ["((lambda (f) 7) (lambda (x) z))"]
    2 OneArmedIf "one-armed-if" in "if" ["(begin (if #f 0) 7)"] ["(if #t 7)", "(begin (if #f FAIL) 7)"]
    2 EmptyLet "let-without-bindings" in "let" ["(let () 7)"] []
    2 EmptyLetStar "let*-without-bindings" in "let*" ["(let* () 7)"] [
        "(let* () 0 7)", "(let* () FAIL 7)", "((lambda (x) (begin (let* () (define x 0) x) x)) 7)",
    ]
    2 Divide "/" in "division" ["(if (= (/ 14 2) 7) 7 0)"] ["(if (= (/ 0 3) 0) 7 0)", "(if (= (/ (- 0 14) 2) (- 0 7)) 7 0)"]
    2 Power "expt" in "expt gcd" ["(if (= (expt 2 3) 8) 7 0)"] ["(if (= (expt 3 0) 1) 7 0)"]
    2 Gcd "gcd" in "expt gcd" ["(gcd 14 21)"] ["(gcd 0 7)", "(gcd 21 14)"]
    2 LongMinMax "long-min-and-max" in "min max" ["(min 9 8 7)"] ["(max 1 2 7)", "(min 8 7 9)"]
    2 LongComparison "long-comparisons" in "> <= >=" ["(if (> 3 2 1) 7 0)"] ["(if (> 3 1 2) 0 7)", "(if (<= 1 3 2) 0 7)", "(if (>= 3 1 2) 0 7)"]
    2 IsNumber "number?" in "type-predicates" ["(if (number? 1) 7 0)"] [
        "(if (number? 0) 7 0)", "(if (number? #t) 0 7)", "(if (number? 'a) 0 7)", "(if (number? (lambda (x) x)) 0 7)", "(if (number? \"1\") 0 7)",
    ]
    2 IsBoolean "boolean?" in "type-predicates" ["(if (boolean? #t) 7 0)"] [
        "(if (boolean? #f) 7 0)", "(if (boolean? 0) 0 7)", "(if (boolean? 1) 0 7)", "(if (boolean? '()) 0 7)",
    ]
    2 IsProcedure "procedure?" in "type-predicates" ["(if (procedure? 1) 0 7)"] [
        "(if (procedure? (lambda (x) x)) 7 0)", "(if (procedure? +) 7 0)", "(if (procedure? (list 1)) 0 7)",
    ]
    2 IsSymbol "symbol?" in "type-predicates" ["(if (symbol? 1) 0 7)"] [
        "(if (symbol? 'a) 7 0)", "(if (symbol? '()) 0 7)", "(if (symbol? #t) 0 7)", "(if (symbol? \"a\") 0 7)",
    ]
    2 IsPair "pair?" in "type-predicates" ["(if (pair? 1) 0 7)"] [
        "(if (pair? (list 1)) 7 0)", "(if (pair? (cons 1 2)) 7 0)", "(if (pair? (list)) 0 7)", "(if (pair? '()) 0 7)", "(if (pair? (vector 1 2)) 0 7)",
    ]
    2 IsList "list?" in "type-predicates" ["(if (list? 1) 0 7)"] [
        "(if (list? (list 1 2)) 7 0)", "(if (list? (list)) 7 0)", "(if (list? (cons 1 2)) 0 7)", "(if (list? (cons 1 (cons 2 3))) 0 7)",
    ]
    2 SetBox "set-box!" in "boxes" ["(begin (set-box! (box 0) 1) 7)"] [
        "((lambda (x) (begin (set-box! x 7) (unbox x))) (box 0))", "((lambda (x) (begin ((lambda (y) (set-box! y 7)) x) (unbox x))) (box 0))",
        "((lambda (x) (begin (set-box! (box 7) 0) (unbox x))) (box 7))", "((lambda (x) (+ (unbox x) (unbox x))) ((lambda (y) (begin (set-box! y 7) y)) (box 0)))",
    ]
    2 MakeVector "make-vector" in "make-vector vector-length" ["(vector-ref (make-vector 2 7) 0)"] [
        "(vector-ref (make-vector 3 7) 2)", "((lambda (x) (begin (vector-set! x 0 1) (vector-ref x 1))) (make-vector 2 7))",
    ]
    2 VectorLength "vector-length" in "make-vector vector-length" ["(vector-length (vector 4 5 6))"] ["(vector-length (make-vector 7 0))"]
    2 Strings "string-literals" in "strings" ["(if \"a\" 7 7)", "(begin \"a\" 7)"] ["(if \"\" 7 0)"]
    2 Characters "char=?" in "characters" ["(if (char=? #\\a #\\a) 7 0)"] ["(if (char=? #\\a #\\b) 0 7)", "(if (char=? #\\a #\\A) 0 7)"]
    3 StringLength "string-length" in "strings" ["(string-length \"abc\")"] [
        "(string-length \"\")", "(string-length \"a  b\")", "(string-length \"(a;\")", "(string-length \"12\")",
    ]
    3 StringEquals "string=?" in "strings" ["(if (string=? \"a\" \"a\") 7 0)"] [
        "(if (string=? \"a\" \"b\") 0 7)", "(if (string=? \"a\" \"ab\") 0 7)", "(if (string=? \"a\" \"A\") 0 7)", "(if (string=? \"a b\" \"a  b\") 0 7)",
    ]
    3 StringLess "string<?" in "strings" ["(if (string<? \"a\" \"b\") 7 0)"] [
        "(if (string<? \"b\" \"ab\") 0 7)", "(if (string<? \"a\" \"a\") 0 7)", "(if (string<? \"a\" \"ab\") 7 0)",
    ]
    3 IsString "string?" in "strings" ["(if (string? \"a\") 7 0)"] ["(if (string? 1) 0 7)", "(if (string? 'a) 0 7)", "(if (string? \"1\") 7 0)"]
    3 LateDefine "define-after-expression" ["((lambda (x) 0 (define y 7) y) 0)"] ["((lambda (x) (define y x) 0 (define z y) z) 7)"]
    3 NotAny "non-boolean-not" in "not" ["(if (not 1) 0 7)"] ["(if (not 0) 0 7)", "(if (not '()) 0 7)", "(if (not (list)) 0 7)", "(if (not (lambda (x) x)) 0 7)"]
    3 LongAnd "long-and" in "and" ["(if (and #t #t #t) 7 0)"] ["(if (and #t #t #f) 0 7)"]
    3 AndAny "non-boolean-and" in "and" ["(and 1 7)"] ["(and 0 7)", "(and #t 7)"]
    3 SingleAnd "one-operand-and" in "and" ["(if (and #t) 7 0)"] ["(if (and #f) 0 7)"]
    3 EmptyAnd "empty-and" in "and" ["(if (and) 7 0)"] []
    3 SingleOr "one-operand-or" in "or" ["(if (or #t) 7 0)"] ["(if (or #f) 0 7)"]
    3 EmptyOr "empty-or" in "or" ["(if (or) 0 7)"] []
    3 LongOr "long-or" in "or" ["(if (or #t #f #f) 7 0)"] ["(if (or #f #f #t) 7 0)"]
    3 OrAny "non-boolean-or" in "or" ["(or 7 1)"] ["(or 0 7)", "(or #f 7)"]
    3 LongClauses "long-cond-clauses" in "cond" ["(cond (#t 0 7) (else 1))"] ["(cond (#f 0) (else 1 7))", "(cond (#t FAIL 7) (else 0))"]
    3 BareClauses "test-only-cond-clauses" in "cond" ["(if (cond (#t) (else #f)) 7 0)"] ["(cond (#f) (else 7))", "(cond (7) (else 0))"]
    3 Arrow "=>" in "cond" ["(cond (#t => (lambda (x) 7)) (else 0))"] [
        "(cond (7 => (lambda (x) x)) (else 0))", "(cond (#f => FAIL) (else 7))", "(cond ((list 7) => (lambda (x) (car x))) (else 0))",
        "((lambda (t tmp temp) (cond (#t => (lambda (x) (+ t (+ tmp temp)))) (else 0))) 1 2 4)",
    ]
    3 ShortDo "do-without-step" in "do" ["(do ((i 7)) (#t i))"] [
        "(do ((i 0 (+ i 1)) (j 7)) ((= i 2) j))", "(do ((i 0 (+ i 1)) (j 0)) ((= i 3) j) (set! j (+ j i)))",
    ]
    3 StringRef "string-ref" in "characters" ["(if (char=? (string-ref \"aa\" 1) #\\a) 7 0)"] ["(if (char=? (string-ref \"abc\" 1) #\\b) 7 0)"]
    3 Pairs "cons car cdr" [
        "(begin (cdr (cons 7 (list))) (car (cons 7 (list))))", "(begin (cdr (cons 7 '())) (car (cons 7 '())))",
        "(begin (cdr (cons 7 7)) (car (cons 7 7)))"
    ] [
        "(car (cdr (cons 0 (cons 7 (list)))))", "(car (cons 7 (cons 0 (list))))", "(car (cdr (cons 0 (cons 7 '()))))",
    ]
    3 OpenCond "cond-without-else" in "cond" ["(begin (cond (#f 0)) 7)"] ["(cond (#f 0) (#t 7))"]
    3 Symbols "symbols" in "quote" ["(if (eq? 'a 'a) 7 0)"] ["(if (eq? 'a 'b) 0 7)", "(if (eq? (car '(a b)) 'a) 7 0)"]
    4 StringAppend "string-append" in "strings" ["(string-length (string-append \"a\" \"bc\"))", "(if (string=? (string-append \"a\" \"a\") \"aa\") 7 0)"] [
        "(if (string=? (string-append \"a\" \"bc\") \"abc\") 7 0)", "(string-length (string-append \"1\" \"2\"))",
    ]
    4 Substring "substring" in "strings" ["(string-length (substring \"abcd\" 0 2))"] [
        "(string-length (substring \"abcd\" 1 3))", "(if (string=? (substring \"abcd\" 1 3) \"bc\") 7 0)", "(string-length (substring \"ab\" 2 2))",
    ]
    4 NumberToString "number->string" in "strings" ["(string-length (number->string 120))"] ["(if (string=? (number->string 12) \"12\") 7 0)"]
    4 StringEscapes "string-escapes" in "strings" ["(string-length \"a\\\"b\")"] ["(string-length \"a\\\\\")"]
    4 Rest "rest-parameters" ["((lambda (x . y) (car y)) 0 7)"] [
        "((lambda (x . y) x) 7 0 1)", "((lambda (x . y) (car y)) 0 7 1)", "((lambda (x . y) (car (cdr y))) 0 1 7 2)",
        "((lambda (x . y) (if (null? y) x 0)) 7)", "(define (f x . y) (car y)) (f 0 7)",
    ]
    4 OnlyRest "lambda-args" in "rest-parameters" ["((lambda args (car args)) 7 7)"] [
        "((lambda args (car args)) 7 0)", "((lambda args (car (cdr args))) 0 7)", "((lambda args (length args)) 4 5 6)",
        "((lambda args (if (null? args) 7 0)))", "((lambda args (car (car args))) (list 7))",
    ]
    4 Quasiquote "quasiquote" ["(car `(7 0))"] [
        "((lambda (x) (car `(,x))) 7)", "(car (cdr `(0 ,(+ 3 4))))", "(car (car (cdr `(0 (,(+ 3 4))))))", "(if (eq? (car `(a ,1)) 'a) 7 0)",
    ]
    4 SymbolToString "symbol->string" in "strings" ["(string-length (symbol->string 'abc))"] ["(if (string=? (symbol->string 'ab) \"ab\") 7 0)"]
    4 StringToSymbol "string->symbol" in "strings" ["(if (eq? (string->symbol \"ab\") 'ab) 7 0)"] ["(if (eq? (string->symbol \"a\") 'b) 0 7)"]
    4 Append "append" in "list-procedures" ["(car (append (list 7) (list 7)))"] [
        "(car (append (list 7) (list 0)))", "(car (cdr (append (list 0) (list 7))))", "(car (append (list) (list 7)))",
        "(length (append (list 1 2) (list (list 3 4))))", "((lambda (x) (begin (append x (list 2)) (length x))) (list 1))",
    ]
    4 Reverse "reverse" in "list-procedures" ["(car (reverse (list 7)))"] [
        "(car (reverse (list 0 1 7)))", "(car (car (reverse (list 0 (list 7 1)))))", "((lambda (x) (begin (reverse x) (car x))) (list 7 0))",
    ]
    4 ListRef "list-ref" in "list-procedures" ["(list-ref (list 7 7 7) 1)"] ["(list-ref (list 7 0) 0)", "(list-ref (list 0 1 7) 2)"]
    4 ListTail "list-tail" in "list-procedures" ["(car (list-tail (list 7 7 7) 1))"] ["(car (list-tail (list 7 0) 0))", "(car (list-tail (list 0 1 7 2) 2))"]
    4 Second "cadr" in "list-procedures" ["(cadr (list 7 7 7))"] ["(cadr (list 0 7 1))"]
    4 Third "caddr" in "list-procedures" ["(caddr (list 7 7 7 7))"] ["(caddr (list 0 1 7 2))"]
    4 Member "member" in "list-procedures" ["(if (member 1 (list 2)) 0 7)"] [
        "(car (cdr (member 1 (list 0 1 7 1))))", "(car (cdr (member (list 1) (list 0 (list 1) 7))))",
    ]
    4 Memq "memq" in "list-procedures" ["(if (memq 'a '(b)) 0 7)"] ["(car (cdr (memq 'a '(b a 7 a))))", "(if (memq (list 1) (list (list 1))) 0 7)"]
    4 Assoc "assoc" in "list-procedures" ["(if (assoc 1 (list (list 2 3))) 0 7)"] [
        "(car (cdr (assoc 1 (list (list 0 1) (list 1 7) (list 1 2)))))", "(car (cdr (assoc (list 1) (list (list (list 1) 7)))))",
    ]
    4 Assq "assq" in "list-procedures" ["(if (assq 'a '((b 1))) 0 7)"] [
        "(car (cdr (assq 'a '((b 1) (a 7) (a 2)))))", "(if (assq (list 1) (list (list (list 1) 2))) 0 7)",
    ]
    4 ForEach "for-each" in "higher-order-procedures" ["(begin (for-each (lambda (x) x) (list 0)) 7)"] [
        "(begin (for-each (lambda (x) (display x)) (list 1 2 3)) 7)", "((lambda (y) (begin (for-each (lambda (x) (set! y (car x))) (list (list 0) (list 7))) y)) 1)",
    ]
    4 Filter "filter" in "higher-order-procedures" ["(car (filter (lambda (x) (= x 7)) (list 7 0 7)))"] [
        "(car (filter (lambda (x) (< 1 x)) (list 0 7 1 8)))", "(length (filter (lambda (x) (< 1 x)) (list 0 7 1 8)))",
        "(car (car (filter (lambda (x) #t) (list (list 7)))))", "(length (filter (lambda (x) x) (list 0 #f 1)))",
    ]
    4 FoldLeft "fold-left" in "higher-order-procedures" ["(fold-left (lambda (x y) 7) 0 (list 1))"] [
        "(fold-left (lambda (x y) (- x y)) 20 (list 1 2 4))", "(fold-left (lambda (x y) y) 0 (list 1 7))", "(fold-left (lambda (x y) 0) 7 (list))",
    ]
    4 FoldRight "fold-right" in "higher-order-procedures" ["(fold-right (lambda (x y) 7) 0 (list 1))"] [
        "(fold-right (lambda (x y) (- x y)) 20 (list 1 2 4))", "(fold-right (lambda (x y) x) 0 (list 7 1))",
    ]
    4 Length "length" in "list length null?" ["(length (list 4 5 6))", "(length '(4 5 6))"] ["(length (list))", "(length (list (list 1 2)))"]
    4 IsNull "null?" in "list length null?" ["(if (null? (list 1)) 0 7)", "(if (null? '(1)) 0 7)"] [
        "(if (null? (list)) 7 0)", "(if (null? '()) 7 0)", "(if (null? (list (list))) 0 7)",
    ]
    4 Map "map" ["(begin (map (lambda (x) x) (list 0)) 7)", "(begin (map (lambda (x) x) '(0)) 7)"] [
        "(car (map (lambda (x) 7) (list 0)))",
        "(car (map (lambda (x) x) (list 7 0)))", "(car (cdr (map (lambda (x) (+ x 1)) (list 0 6 1))))",
        "(length (map (lambda (x) x) (list 4 5 6)))", "(length (map (lambda (x) FAIL) (list)))",
        "(car (car (map (lambda (x) x) (list (list 7)))))", "(if (eq? (car (map (lambda (x) x) '(a))) 'a) 7 0)",
    ]
    4 Apply "apply" ["(apply (lambda (x) x) (list 7))", "(apply (lambda (x) x) '(7))"] [
        "(apply (lambda (x y) x) (list 7 0))", "(apply - (list 9 2))", "(car (apply (lambda (x) x) (list (list 7))))",
        "(if (eq? (apply (lambda (x) x) '(a)) 'a) 7 0)",
    ]
    4 DottedPairs "dotted-pairs" in "cons car cdr" ["(car (cons 7 7))"] [
        "(car (cons 7 0))", "(cdr (cons 0 7))", "(car (car (cons (cons 7 0) 1)))",
    ]
    5 LongStringAppend "long-string-append" in "strings" ["(string-length (string-append \"a\" \"b\" \"c\"))"] []
    5 SetCar "set-car!" ["(begin (set-car! (list 0) 1) 7)", "(begin (set-car! (cons 0 0) 1) 7)"] [
        "((lambda (x) (begin (set-car! x 7) (car x))) (cons 0 1))",
        "((lambda (x) (begin (set-car! x 0) (cdr x))) (cons 1 7))",
        "(define x (list 0 1)) (define y (cdr x)) (begin (set-car! y 7) (car (cdr x)))",
        "(define x (cons 0 1)) (begin (set-car! x 7) (car x))",
        "(define x (list 0)) (define y (cons 1 x)) (begin (set-car! x 7) (car (cdr y)))",
        "(define x (list 0)) (begin ((lambda (y) (set-car! y 7)) x) (car x))",
    ]
    5 SetCdr "set-cdr!" ["(begin (set-cdr! (list 0) (list 1)) 7)"] [
        "((lambda (x) (begin (set-cdr! x (list 7)) (car (cdr x)))) (list 0 1))", "((lambda (x) (begin (set-cdr! x (list 0)) (car x))) (list 7 1))",
        "((lambda (x) (begin (set-cdr! (cdr x) (list 7)) (car (cdr (cdr x))))) (list 0 1 2))",
    ]
    5 Streams "cons-stream" ["(car (cons-stream 7 0))"] ["(car (cons-stream 7 FAIL))"]
    5 Splicing "unquote-splicing" in "quasiquote" ["(car `(7 ,@(list 0)))"] ["(car (cdr `(0 ,@(list 7 1))))", "(car (cdr (cdr `(,@(list 0 1) 7))))"]
    5 LongAppend "long-append" in "list-procedures" ["(car (append (list 7) (list 0) (list 1)))"] ["(car (cdr (cdr (append (list 0) (list 1) (list 7)))))"]
    5 OnlyRestShorthand "define-args" in "rest-parameters" ["(define (f . args) (car args)) (f 7 7)"] ["(define (f . args) (car (cdr args))) (f 0 7)"]
    5 LongMap "map-over-several-lists" in "map" ["(car (map (lambda (x y) y) (list 0) (list 7)))"] [
        "(car (map (lambda (x y) x) (list 7 1) (list 0 2)))",
    ]
    5 LongApply "apply-with-leading-operands" in "apply" ["(apply (lambda (x y) x) 7 (list 0))"] [
        "(apply (lambda (x y z) x) 7 0 (list 1))",
    ]
    5 NullAny "null?-of-any-value" in "list length null?" ["(if (null? 1) 0 7)"] ["(if (null? 0) 0 7)", "(if (null? #f) 0 7)"]
}
