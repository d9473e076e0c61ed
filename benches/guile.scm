;; Evaluates each list of forms in a module of its own, and at the end prints how many there were.
;; It catches nothing and prints no value, so that nearly all the time is Guile's own reading and evaluating.
(define imports (list (resolve-interface '(guile)) (resolve-interface '(srfi srfi-31))))
(read-disable 'positions)
(let next ((forms (read)) (count 0))
  (if (eof-object? forms)
      (format #t "~%~a~%" count)
      (begin
        (set-current-module (make-module 0 imports))
        (for-each primitive-eval forms)
        (next (read) (+ count 1)))))
