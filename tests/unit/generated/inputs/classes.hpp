// Methods, overloads, operators, defaults and a virtual function.
namespace geo {

struct Vec {
    double x, y;
    Vec operator+(const Vec &other) const;
};

class Shape {
public:
    explicit Shape(double size = 1);
    virtual ~Shape();
    virtual double area() const;
    void move(double by);
    void move(const Vec &by);
    void setParent(Shape *parent);

private:
    Shape *parent_;
};

} // namespace geo
