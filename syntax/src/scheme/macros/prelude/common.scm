;; The macros that every dialect has. A name with a dot is a helper, which programs cannot use.
;; A use that fits no rule ends as `unsupported`.

(define-syntax let/cc
  (syntax-rules ()
    ((_ name first body ...) (call/cc (lambda (name) first body ...)))))

(define-syntax let/ec
  (syntax-rules ()
    ((_ name first body ...) (call/ec (lambda (name) first body ...)))))

;; A run's outcome does not depend on the clock, so nothing is printed.
(define-syntax time
  (syntax-rules ()
    ((_ expression) expression)
    ((_ first body ...) (let () first body ...))))

(define-syntax fluid-let
  (syntax-rules ()
    ((_ bindings first body ...) (fluid-let.saving () bindings (lambda () first body ...)))))

(define-syntax fluid-let.saving
  (syntax-rules ()
    ((_ (done ...) ((name init) more ...) body)
     (fluid-let.saving (done ... (name init other)) (more ...) body))
    ((_ ((name init other) ...) () body)
     (let ((other init) ...)
       (let ((swap! (lambda () (let ((old name)) (set! name other) (set! other old)) ... #f)))
         (dynamic-wind swap! body swap!))))))

;;; Matching

(define-syntax match-lambda
  (syntax-rules ()
    ((_ clause ...) (lambda (argument) (match argument clause ...)))))

(define-syntax match-lambda*
  (syntax-rules ()
    ((_ clause ...) (lambda arguments (match arguments clause ...)))))

(define-syntax match*
  (syntax-rules ()
    ((_ (subject ...) ((pattern ...) . body) ...)
     (match (list subject ...) ((list pattern ...) . body) ...))))

(define-syntax match-let
  (syntax-rules ()
    ((_ ((pattern subject)) . body) (match subject (pattern . body)))
    ((_ ((pattern subject) ...) . body) (match* (subject ...) ((pattern ...) . body)))))

(define-syntax match-let*
  (syntax-rules ()
    ((_ () . body) (let () . body))
    ((_ ((pattern subject) more ...) . body) (match subject (pattern (match-let* (more ...) . body))))))

(define-syntax define/match
  (syntax-rules ()
    ((_ (name parameter ...) clause ...)
     (define (name parameter ...) (match* (parameter ...) clause ...)))))

;;; Loops. Each is a `for/fold`, which is a named `let` for each group of clauses that run in step.

(define-syntax for/fold
  (syntax-rules ()
    ((_ ((sum init) ... #:result result) clauses first body ...)
     (let-values (((sum ...) (for/fold ((sum init) ...) clauses first body ...))) result))
    ((_ ((sum init) ...) clauses first body ...)
     (for.first () clauses ((sum init) ...) (let () first body ...)))))

;; The sequences of the first group are evaluated before the sums, and outside their scope.
(define-syntax for.first
  (syntax-rules ()
    ((_ (done ...) ((name sequence) . more) sums body) (for.first (done ... (name items sequence)) more sums body))
    ((_ ((name items sequence) ...) more ((sum init) ...) body)
     (let ((items sequence) ... (sum init) ...) (for.start more (sum ...) ((name items) ... . more) body)))))

;; Only a loop with `#:break` needs a way out.
(define-syntax for.start
  (syntax-rules ()
    ((_ () sums clauses body) (for.clauses #f sums () clauses body))
    ((_ (#:break . _) sums clauses body) (let/ec break (for.clauses break sums () clauses body)))
    ((_ (_ . more) sums clauses body) (for.start more sums clauses body))))

(define-syntax for.clauses
  (syntax-rules ()
    ((_ break sums group () body) (for.group sums group body))
    ((_ break sums group (#:when #t . more) body)
     (for.group sums group (for.clauses break sums () more body)))
    ((_ break sums group (#:when test . more) body)
     (for.group sums group (if test (for.clauses break sums () more body) (for.results . sums))))
    ((_ break sums group (#:unless test . more) body)
     (for.group sums group (if test (for.results . sums) (for.clauses break sums () more body))))
    ((_ break (sum ...) group (#:break test . more) body)
     (for.group (sum ...) group
                (if test (break (for.results sum ...)) (for.clauses break (sum ...) () more body))))
    ((_ break sums (done ...) ((name sequence) . more) body)
     (for.clauses break sums (done ... (name rest sequence)) more body))))

(define-syntax for.group
  (syntax-rules ()
    ((_ sums () body) body)
    ((_ (sum ...) ((name rest sequence) ...) body)
     (let loop ((rest (sequence-start sequence)) ... (sum sum) ...)
       (if (and (sequence-more? rest) ...)
           (for.again (sum ...) (for.items ((name rest) ...) body) (loop (sequence-next rest) ...))
           (for.results sum ...))))))

(define-syntax for.items
  (syntax-rules ()
    ((_ () body) body)
    ((_ (((name ...) rest) . more) body)
     (let-values (((name ...) (sequence-item rest))) (for.items more body)))
    ((_ ((name rest) . more) body) (let ((name (sequence-one-item rest))) (for.items more body)))))

(define-syntax for.again
  (syntax-rules ()
    ((_ () body call) (begin body call))
    ((_ (sum) body (call ...)) (call ... body))
    ((_ (sum ...) body (call ...)) (let-values (((sum ...) body)) (call ... sum ...)))))

(define-syntax for.results
  (syntax-rules ()
    ((_) (void))
    ((_ sum) sum)
    ((_ sum ...) (values sum ...))))

(define-syntax for
  (syntax-rules ()
    ((_ clauses first body ...) (for.start clauses () clauses (let () first body ... (void))))))

(define-syntax for/list
  (syntax-rules ()
    ((_ clauses first body ...)
     (reverse (for/fold ((items '())) clauses (cons (let () first body ...) items))))))

(define-syntax for/vector
  (syntax-rules ()
    ((_ (clause ...) first body ...) (list->vector (for/list (clause ...) first body ...)))))

(define-syntax for/hash
  (syntax-rules ()
    ((_ clauses first body ...)
     (for/fold ((table (hash))) clauses
       (let-values (((key value) (let () first body ...))) (hash-set table key value))))))

(define-syntax for/sum
  (syntax-rules ()
    ((_ clauses first body ...) (for/fold ((sum 0)) clauses (+ sum (let () first body ...))))))

(define-syntax for/product
  (syntax-rules ()
    ((_ clauses first body ...) (for/fold ((product 1)) clauses (* product (let () first body ...))))))

(define-syntax for/last
  (syntax-rules ()
    ((_ clauses first body ...) (for/fold ((last #f)) clauses first body ...))))

(define-syntax for/first
  (syntax-rules ()
    ((_ clauses first body ...) (let/ec stop (for/last clauses (stop (let () first body ...)))))))

(define-syntax for/and
  (syntax-rules ()
    ((_ clauses first body ...)
     (let/ec stop (for/fold ((last #t)) clauses (or (let () first body ...) (stop #f)))))))

(define-syntax for/or
  (syntax-rules ()
    ((_ clauses first body ...) (let/ec stop (for/last clauses (cond ((let () first body ...) => stop) (else #f)))))))

;; A test between two clauses makes the second a loop inside the first.
(define-syntax for*.nested
  (syntax-rules ()
    ((_ (head ...) clauses () body) (head ... clauses . body))
    ((_ head (done ...) ((name sequence) . more) body)
     (for*.nested head (done ... (name sequence) #:when #t) more body))
    ((_ head (done ...) (word test . more) body) (for*.nested head (done ... word test) more body))))

(define-syntax for* (syntax-rules () ((_ clauses . body) (for*.nested (for) () clauses body))))
(define-syntax for*/list (syntax-rules () ((_ clauses . body) (for*.nested (for/list) () clauses body))))
(define-syntax for*/vector (syntax-rules () ((_ clauses . body) (for*.nested (for/vector) () clauses body))))
(define-syntax for*/hash (syntax-rules () ((_ clauses . body) (for*.nested (for/hash) () clauses body))))
(define-syntax for*/sum (syntax-rules () ((_ clauses . body) (for*.nested (for/sum) () clauses body))))
(define-syntax for*/product (syntax-rules () ((_ clauses . body) (for*.nested (for/product) () clauses body))))
(define-syntax for*/last (syntax-rules () ((_ clauses . body) (for*.nested (for/last) () clauses body))))
(define-syntax for*/first (syntax-rules () ((_ clauses . body) (for*.nested (for/first) () clauses body))))
(define-syntax for*/and (syntax-rules () ((_ clauses . body) (for*.nested (for/and) () clauses body))))
(define-syntax for*/or (syntax-rules () ((_ clauses . body) (for*.nested (for/or) () clauses body))))
(define-syntax for*/fold (syntax-rules () ((_ sums clauses . body) (for*.nested (for/fold sums) () clauses body))))
