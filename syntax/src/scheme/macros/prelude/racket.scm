;; The macros whose names other Schemes' programs use for variables.

(define-syntax thunk
  (syntax-rules ()
    ((_ first body ...) (lambda () first body ...))))

(define-syntax thunk*
  (syntax-rules ()
    ((_ first body ...) (lambda arguments first body ...))))
