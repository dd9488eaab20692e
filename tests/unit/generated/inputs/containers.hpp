// Standard types, and the methods that may move or destroy what Python has borrowed.
#include <map>
#include <memory>
#include <string>
#include <vector>

struct Item { std::string name; };

class Shelf {
public:
    Item &at(int index);
    void push(const Item &item);
    void erase(int key);
    void keep(std::unique_ptr<Item> item);

private:
    std::vector<Item> row_;
    std::map<int, Item> drawers_;
};

std::vector<double> scaled(const std::vector<double> &values, int &count);
