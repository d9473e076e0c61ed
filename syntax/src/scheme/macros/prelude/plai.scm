;; `#lang plai`. Its `define-type` is a keyword, since a macro cannot make up the names of a variant's procedures.

(define-syntax type-case
  (syntax-rules ()
    ((_ type subject clause ...) (cases type subject clause ...))))

(define-syntax test/exn
  (syntax-rules ()
    ((_ expression message) (test-for-error (lambda () expression) message))))
