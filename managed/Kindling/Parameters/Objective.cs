namespace Kindling;

/// <summary>The loss that training minimises, which also decides what a prediction means.</summary>
public enum Objective
{
    /// <summary>Regression to the mean (<c>reg:squarederror</c>).</summary>
    SquaredError = 0,

    /// <summary>Regression on the logarithm of one plus the label (<c>reg:squaredlogerror</c>).</summary>
    SquaredLogError = 1,

    /// <summary>Regression of a share between zero and one (<c>reg:logistic</c>).</summary>
    LogisticRegression = 2,

    /// <summary>Regression that is quadratic near the label and linear beyond (<c>reg:pseudohubererror</c>).</summary>
    PseudoHuberError = 3,

    /// <summary>Regression to the median (<c>reg:absoluteerror</c>).</summary>
    AbsoluteError = 4,

    /// <summary>Regression to one or more quantiles (<c>reg:quantileerror</c>).</summary>
    QuantileError = 5,

    /// <summary>Regression to one or more expectiles (<c>reg:expectileerror</c>).</summary>
    ExpectileError = 6,

    /// <summary>Regression of positive amounts, with a log link (<c>reg:gamma</c>).</summary>
    Gamma = 7,

    /// <summary>Regression of amounts that are often zero, with a log link (<c>reg:tweedie</c>).</summary>
    Tweedie = 8,

    /// <summary>Regression of counts, with a log link (<c>count:poisson</c>).</summary>
    Poisson = 9,

    /// <summary>Two classes, predicting a probability (<c>binary:logistic</c>).</summary>
    BinaryLogistic = 10,

    /// <summary>Two classes, predicting log odds (<c>binary:logitraw</c>).</summary>
    BinaryLogitRaw = 11,

    /// <summary>Two classes, predicting zero or one (<c>binary:hinge</c>).</summary>
    BinaryHinge = 12,

    /// <summary>Several classes, predicting the likeliest (<c>multi:softmax</c>).</summary>
    Softmax = 13,

    /// <summary>Several classes, predicting a probability for each (<c>multi:softprob</c>).</summary>
    Softprob = 14,

    /// <summary>Ranking by normalised discounted cumulative gain (<c>rank:ndcg</c>).</summary>
    RankNdcg = 15,

    /// <summary>Ranking by mean average precision (<c>rank:map</c>).</summary>
    RankMap = 16,

    /// <summary>Ranking in which every pair weighs the same (<c>rank:pairwise</c>).</summary>
    RankPairwise = 17,

    /// <summary>Proportional hazards, where a negative label is a censored time (<c>survival:cox</c>).</summary>
    SurvivalCox = 18,

    /// <summary>Accelerated failure time, between a lower and an upper bound (<c>survival:aft</c>).</summary>
    SurvivalAft = 19,
}
