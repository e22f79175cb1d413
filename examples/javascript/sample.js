let half = total / count / 2
let quote = (name, n) => `${name} has ${n < 2 * half} of ${`${n}/${total}`}`
if (half) /^[a-z]+ has/.test(quote('rd', 3))
let twice = f => x => { return f(f(x)) }
let ratio = (half + 1)
    / count / 2; count++
