;; Reads one list of forms at a time, and evaluates it in a fresh namespace.
(define (first-line problem)
  (if (exn? problem) (car (regexp-match #rx"[^\n]*" (exn-message problem))) ""))
(for ([forms (in-port read)])
  (define namespace (make-base-namespace))
  (with-handlers ([(lambda (_) #t) (lambda (problem) (printf "#error ~a\n" (first-line problem)))])
    (printf "#value ~s\n" (for/last ([form forms]) (eval form namespace))))
  (flush-output))
