; Mistakes that interpreters are known for, and that few random programs reach. One program to a
; line. They carry no answers: like generated programs, they are judged by the reference machine.

; Only #f is false.
(if 0 1 2)
(if '() 1 2)
(if (lambda (x) x) 1 2)
; Substitution must rename, and to a name that is really unused.
(define x 1) (((lambda (f) (lambda (x) (f 0))) (lambda (y) x)) 2)
(define x 1) (define x1 3) (((lambda (f) (lambda (x) (+ x1 (f 0)))) (lambda (y) x)) 2)
(define x 1) (define x1 3) (((lambda (f) (lambda (x) (f 0))) (lambda (y) (+ x x1))) 2)
; Each activation has its own bindings.
((lambda (f) ((f 1) (f 2))) (lambda (x) (letrec ((g (lambda (y) x))) (lambda (y) (g 0)))))
((lambda (f) ((f 1) (f 2))) (lambda (x) (define g (lambda (y) x)) (lambda (y) (g 0))))
; A closure shares its variables.
((lambda (x) ((lambda (f) (if (f 2) x x)) (lambda (y) (set! x y)))) 1)
((lambda (x) ((lambda (f) (if (set! x 2) (f 0) (f 0))) (lambda (y) x))) 1)
; Inits run in order, and see their own siblings.
((lambda (z) (letrec* ((x (set! z 1)) (y (set! z 2))) z)) 0)
(letrec* ((x (display 1)) (y (display 2))) 3)
((lambda (y) (letrec ((f (lambda (x) (y x))) (y (lambda (x) 1))) (f 0))) (lambda (x) 2))
