;; Evaluates each list of forms, and at the end prints how many there were. So that nearly all the time is Guile's own
;; reading and evaluating, it catches nothing, prints no value, and empties one module instead of making a new one.
(define module (make-fresh-user-module))
(module-use! module (resolve-interface '(srfi srfi-31)))
(let next ((forms (read)) (count 0))
  (if (eof-object? forms)
      (format #t "~%~a~%" count)
      (begin
        (hash-clear! (module-obarray module))
        (for-each (lambda (form) (eval form module)) forms)
        (next (read) (+ count 1)))))
