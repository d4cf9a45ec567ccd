# The index's sections, in order. The findings are for each study's own numbers.
- prefixes: [1-]
  study: grewal
  title: "Lot sizing: Grewal (1999)"
  question: What should be ordered in each period, given backorders, discounts, rough forecasts and several goals?
  findings:
    - Its optimal plans are reproduced. A few cells of its fuzzy tables are not optimal.
    - Its price curve is not the price list that it describes.
    - With the budget at the exact optimum, a fuzzy plan saves only by delivering less, or at other times.
- prefixes: [2-]
  study: biazzi
  title: "Aggregate planning: Biazzi (2018)"
  question: Is a linear model with safety stock good enough for a seasonal plant?
  findings:
    - Yes, in its seven scenarios, and even against the best possible policy, if production reacts to stock.
    - Freezing production costs far more than the choice of model.
    - The simple model fails when internal space is scarce and external space dear.
- prefixes: [3-]
  study: affisco
  title: "Workforce and production rules: Affisco (1980)"
  question: Do rules that promise a service level beat the classic HMMS rules?
  findings:
    - Its sales and forecast rules are one family, so the printed differences cannot come from the rules.
    - Its late exponential quantiles are far too large. With exact ones HMMS is still cheaper, but gives much worse service.
    - Its one win over HMMS depends on a sign in the workforce rule.
- prefixes: [4-]
  study: kanchanapiboon
  title: "A seller and a buyer: Kanchanapiboon (2009)"
  question: What order quantity suits two firms that each make in their own batches?
  findings:
    - Its simulation is reproduced, and the long-run cost can be computed exactly.
    - The cheapest quantities divide the seller's batch. They are narrow dips that its search passes by.
    - Its disruption table is reproduced at twice the stated demand.
- prefixes: [0-, 5-]
  title: Your own plans
  question: From a first order plan to real spreadsheets, shared machines and changing forecasts.
- prefixes: [""]
  title: Other notebooks
